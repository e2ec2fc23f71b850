# Each data set's files: the pinned address, and the checksums that are accepted. See docs/data.md.
umass:
  anonymized_courses.xlsx:
    url: https://raw.githubusercontent.com/Fair-and-Explainable-Decision-Making/course-allocation-data/5aae4a5d4f8cc50afb963cca68219e1457fd9d37/resources/anonymized_courses.xlsx
    sha256:
      - 4fc2f7df17472d2246be622c5e3cf6267d4eb2cd2322865048281aa46654ba2f
  survey_column_mapping.csv:
    url: https://raw.githubusercontent.com/Fair-and-Explainable-Decision-Making/course-allocation-data/5aae4a5d4f8cc50afb963cca68219e1457fd9d37/resources/survey_column_mapping.csv
    sha256:
      - 4de63c7614046ca4d9ee27b6ad0a363d6a4132b0b90f41a0e7c8d02e15539a2f
  survey_data.csv:
    url: https://raw.githubusercontent.com/Fair-and-Explainable-Decision-Making/course-allocation-data/5aae4a5d4f8cc50afb963cca68219e1457fd9d37/resources/survey_data.csv
    sha256:
      - e23be1f480c3446391d60d765ce7437518871facbc3d180faf60621df8a0a3fd
      # The same ratings, without the columns that describe the respondent.
      - 5d0af441893be2a1cce96aa6413e6ebfed6b759cacb8901d5a18717210323743
