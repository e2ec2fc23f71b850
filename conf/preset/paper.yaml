# The paper's sizes.
name: paper
seeds: 5
time_limit: 900
batch_by: [method]
course_allocation: {courses: 96, students: 456}
