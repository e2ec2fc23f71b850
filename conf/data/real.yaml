# Real data or an error. Asks the network again for whatever is missing.
mode: real
