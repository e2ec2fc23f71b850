# The paper's sizes.
name: paper
seeds: 5
time_limit: 900
batch_by: [method]
course_allocation: {courses: 96, students: 456}
table05: {courses: 96, students: 456, seeds: 3}
clouds: {points: 30, seeds: 10, printed_seeds: 10}
priority: {sizes: "32,128,512", seeds: 5}
endings: {epsilons: "1e-4,1e-5,1e-6", bases: "0.999,0.99,0.9,0.8", thetas: "1.2,2.0,2.5", seeds: 3}
speed: {sizes: "32,64,128", courses: 12, students: 57, seeds: 3}
proteins: {share: 1.0, subsample: 0.125, time_limit: 1800}
coil20: {objects: 20, views: 72, queries: 720, subset: 180, checked: 20, checked_slow: 3}
