# KMB in plain NumPy on the stored matrix of clones, for times that compare with scotm_textbook's.
name: kmb_textbook
label: KMB, textbook
solver: kmb_textbook
