name: clouds
dataset: two_gaussians
points: ${preset.clouds.points} # in each cloud
scaling: max # costs are divided by the largest; or raw
budget: 2 # pairs for a point, on both sides
gamma: 0.1
q: 0.9
