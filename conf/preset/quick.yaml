# Minutes on two cores, on smaller samples. These keep the paper's 4.75 students to a course.
name: quick
seeds: 4
time_limit: 120
batch_by: []
course_allocation: {courses: 24, students: 114}
table05: {courses: 16, students: 76, seeds: 1}
clouds: {points: 30, seeds: 10, printed_seeds: 2}
priority: {sizes: "32,128", seeds: 3}
endings: {epsilons: "1e-4,1e-5", bases: "0.99,0.9,0.8", thetas: "2.0,2.5", seeds: 1}
speed: {sizes: "32", courses: 6, students: 28, seeds: 2}
proteins: {share: 0.0625, subsample: 0.03125, time_limit: 30}
coil20: {objects: 5, views: 36, queries: 20, subset: 5, checked: 1, checked_slow: 1, penalty_budgets: "8"}
