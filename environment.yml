# From the project's folder: micromamba create -f environment.yml (or conda env create -f environment.yml)
name: scotm
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e .
