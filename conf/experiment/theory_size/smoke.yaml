cases: 2
points: 12
largest: 64
