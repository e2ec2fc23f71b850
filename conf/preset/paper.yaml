# The paper's sizes.
name: paper
seeds: 5
time_limit: 900
batch_by: [method]
course_allocation: {courses: 96, students: 456}
table05: {courses: 96, students: 456}
clouds: {points: 30, seeds: 10}
priority: {sizes: "32,128,512", seeds: 5}
proteins: {share: 1.0, subsample: 0.125, time_limit: 240}
coil20: {objects: 20, views: 72, queries: 720, subset: 180, checked: 20, checked_slow: 3}
