# Tiny problems, for the tests.
name: smoke
seeds: 1
time_limit: 120
batch_by: []
course_allocation: {courses: 8, students: 38}
