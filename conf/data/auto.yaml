# Real data from the cache or the mirror, or by one try at the network; failing that, a labelled stand-in.
mode: auto
