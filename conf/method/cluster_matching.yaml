name: cluster_matching
label: Cluster-to-cluster
solver: cluster_matching
clusters: 3
