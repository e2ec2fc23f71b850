# Among the best matchings, the one that gives the most students one of their five favourites.
name: ties_for_top5
label: Exact, ties for top-5
solver: tied_matching
serve: most
favourites: 5
max_nodes: 200
