name: kmb
label: KMB
solver: kmb
