# Among the best matchings, the one that gives the fewest students one of their five favourites.
defaults: [ties_for_top5, _self_]
name: ties_against_top5
label: Exact, ties against top-5
serve: fewest
