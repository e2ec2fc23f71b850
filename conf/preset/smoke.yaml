# Tiny problems, for the tests.
name: smoke
seeds: 1
time_limit: 120
batch_by: []
printed_steps: 10 # in a stage of scotm_printed_08, which would take thousands
course_allocation: {courses: 8, students: 38}
table05: {courses: 8, students: 38, seeds: 1}
clouds: {points: 8, seeds: 1, printed_seeds: 1}
priority: {sizes: "32", benchmark: 32, seeds: 1}
endings: {epsilons: "1e-4", bases: "0.99,0.8", thetas: "2.0", seeds: 1}
speed: {sizes: "10", courses: 5, students: 8, seeds: 1}
proteins: {share: 0.0078125, subsample: 0.0078125, time_limit: 60}
coil20: {objects: 3, views: 4, queries: 2, subset: 1, checked: 1, checked_slow: 1}
