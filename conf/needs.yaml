# What one batch of runs asks of a cluster, by experiment and preset. See docs/cluster.md.
# On one machine, the batches that need the most minutes start first.
# `other` stands for any experiment, or any preset, that is not listed.
other:
  other: {gib: 4, minutes: 60}
clouds:
  other: {gib: 1.5, minutes: 30} # Table 1 is one batch here, and the longest.
  paper: {gib: 1.5, minutes: 10}
course_allocation:
  other: {gib: 1.5, minutes: 10}
  paper: {gib: 1.5, minutes: 120}
priority:
  other: {gib: 1.5, minutes: 10}
  paper: {gib: 1.5, minutes: 60}
proteins:
  other: {gib: 2, minutes: 20}
  paper: {gib: 10, minutes: 120}
coil20:
  other: {gib: 1.5, minutes: 20}
  paper: {gib: 3, minutes: 360}
theory:
  other: {gib: 1.5, minutes: 10}
  paper: {gib: 1.5, minutes: 10}
