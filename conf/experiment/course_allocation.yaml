name: course_allocation
dataset: umass # or contested, calibrated
courses: ${preset.course_allocation.courses}
students: ${preset.course_allocation.students}
row_budget: 20 # seats in a course
col_budget: 5 # courses for a student
gamma: 0.1
q: 0.9
zipf_power: 2.5 # These two shape the calibrated rankings, and were chosen by study=courses_calibration.
zipf_shift: 1.0
