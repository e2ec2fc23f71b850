# `make docs` builds the manual into site/. It asks for nothing from the network, when built or when read.
site_name: SCOTM
strict: true
hooks: [docs/_site/hooks.py]
exclude_docs: |
  _site/
  __pycache__/
validation:
  anchors: warn
  omitted_files: warn

theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]

markdown_extensions:
  - toc: {permalink: true}
  - pymdownx.highlight
  - pymdownx.superfences

extra:
  # The hooks write this script. Unless one has "iframe-worker" in its name, the offline plugin loads one from the network.
  polyfills: [assets/javascripts/instead-of-iframe-worker.js]

plugins:
  - search
  - offline # so that the site can be read and searched from disk
  - mkdocstrings:
      handlers:
        python:
          options:
            show_root_heading: true
            show_source: false
            separate_signature: true
            merge_init_into_class: true
            heading_level: 3
            docstring_section_style: list
            docstring_options: {warnings: false} # One entry may describe two arguments.

nav:
  - Start: index.md
  - The library:
      - tutorial.md
      - pot.md
      - gallery.md
      - api.md
      - reference.md
      - method.md
      - penalty.md
      - performance.md
  - The command:
      - match.md
  - The reproduction:
      - report.md
      - claims.md
      - readings.md
      - departures.md
      - Point clouds: clouds.md
      - Courses: courses.md
      - Proteins: proteins.md
      - Objects: coil20.md
      - Priorities: priority.md
      - baselines.md
      - data.md
  - Running experiments:
      - own-method.md
      - one-number.md
      - pipeline.md
      - Comparing methods: benchmark.md
      - Sweeps: sweeps.md
      - cluster.md
      - code.md
  - Look-up:
      - glossary.md
      - references.md
