# Labelled stand-ins, even where real data is at hand. Never asks the network.
mode: generated
