# Minutes on two cores, on smaller samples. These keep the paper's 4.75 students to a course.
name: quick
seeds: 2
time_limit: 120
batch_by: []
course_allocation: {courses: 48, students: 228}
table05: {courses: 24, students: 114}
clouds: {points: 30, seeds: 10}
priority: {sizes: "32,128,512", seeds: 1}
proteins: {share: 0.0625, subsample: 0.03125, time_limit: 30}
coil20: {objects: 5, views: 36, queries: 20, subset: 5, checked: 1, checked_slow: 1}
