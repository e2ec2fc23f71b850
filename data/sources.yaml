# Each data set's files: the pinned address or addresses, and the checksums that are accepted. See docs/data.md.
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
isobase:
  ce.tab:
    url: https://raw.githubusercontent.com/PanShi2016/Community_Detection/d348af339f0eea4a2225ad74ff191f506289510f/Datasets/Real_Data/Original_Data/Isobase/ce.tab
    sha256:
      - 356f5be8e640bd50f213e64874af2bb99141222c8995c0a4639c00d71c5ba558
  dm.tab:
    url: https://raw.githubusercontent.com/PanShi2016/Community_Detection/d348af339f0eea4a2225ad74ff191f506289510f/Datasets/Real_Data/Original_Data/Isobase/dm.tab
    sha256:
      - d7c449ace5c001f9d05767b15cd4d588338fa2fb71bbbe4528c7950ea5d604da
  hs.tab:
    url: https://raw.githubusercontent.com/PanShi2016/Community_Detection/d348af339f0eea4a2225ad74ff191f506289510f/Datasets/Real_Data/Original_Data/Isobase/hs.tab
    sha256:
      - 3d7cfdb464aac6e0d518daed66ee2c8b0effb12ff5741c850c8ed06522e0f356
  mm.tab:
    url: https://raw.githubusercontent.com/PanShi2016/Community_Detection/d348af339f0eea4a2225ad74ff191f506289510f/Datasets/Real_Data/Original_Data/Isobase/mm.tab
    sha256:
      - 71ae5641c1fc5f9afc77ecda90127ad3e4113b9f3fcd52fc275fc31fa67bb38b
  sc.tab:
    url: https://raw.githubusercontent.com/PanShi2016/Community_Detection/d348af339f0eea4a2225ad74ff191f506289510f/Datasets/Real_Data/Original_Data/Isobase/sc.tab
    sha256:
      - 8c634ae4723f38dc615892addc0ef4f3b36daa59675ccff73e0ba2fd61057256
  cel-sce-blast.tab:
    url: https://raw.githubusercontent.com/biocom-uib/util-aligner-server/c26be61a29baaac148d909fe6236e33f917d357a/local-db/isobase/cel-sce-blast.tab
    sha256:
      - ad6cb118009f6bccb7df6df50764a3e4415479e08b8aa56f978ffd63518e3c0a
  cel-dme-blast.tab:
    url: https://raw.githubusercontent.com/biocom-uib/util-aligner-server/c26be61a29baaac148d909fe6236e33f917d357a/local-db/isobase/cel-dme-blast.tab
    sha256:
      - a56f445ba0ce5b5eafab71b07b60aaa8ce07ee3284e66c110f1caa3cf4bc9d0d
  hsa-sce-blast.tab:
    url: https://raw.githubusercontent.com/biocom-uib/util-aligner-server/c26be61a29baaac148d909fe6236e33f917d357a/local-db/isobase/hsa-sce-blast.tab
    sha256:
      - 8ebad02050af13cf80f077871d486eba08e9cf4a1aa274648caddf9d1b431e8d
  celeg.annos:
    url: https://raw.githubusercontent.com/giraygi/ppi-alignment-data/66a0ca5290188dbac99a55d78e60a6b6a395c7c3/celeg.annos
    sha256:
      - c8f9e4f5a3f24595116c30dc587b3f30ad20bb00d401e9f806434dbe70154ed0
  dmela.annos:
    url: https://raw.githubusercontent.com/giraygi/ppi-alignment-data/66a0ca5290188dbac99a55d78e60a6b6a395c7c3/dmela.annos
    sha256:
      - f7a62798918c88879f74215850e043ea4b554badcbaa460c7f5cfb0fcc3f4e97
  hsapi.annos:
    url: https://raw.githubusercontent.com/giraygi/ppi-alignment-data/66a0ca5290188dbac99a55d78e60a6b6a395c7c3/hsapi.annos
    sha256:
      - 0997d032258f859d2762b79e7a696025bdb6488114cf23487c1dc3a1bcb136cf
  scere.annos:
    url: https://raw.githubusercontent.com/giraygi/ppi-alignment-data/66a0ca5290188dbac99a55d78e60a6b6a395c7c3/scere.annos
    sha256:
      - 5e5f5548458ff5c22c48386e14ea585802a7b416676742eacbd86ddb43b2bd0c
hint:
  human.interaction:
    url: https://raw.githubusercontent.com/cbrl-nuces/BioAlign/736a00922c6b28a7cbba62851705e9b5b0c7a355/networks/human.interaction
    sha256:
      - 9376edca20c05ffa9e1b1d299de011f634255d1e6e9fa7e18f84634edbca5d13
  mouse.interaction:
    url: https://raw.githubusercontent.com/cbrl-nuces/BioAlign/736a00922c6b28a7cbba62851705e9b5b0c7a355/networks/mouse.interaction
    sha256:
      - 5d608741729fe585c2944acf5c9dec3085d944d85abc548a4426b4b5ccf3503d
  mouse-human.blast:
    url: https://raw.githubusercontent.com/cbrl-nuces/BioAlign/736a00922c6b28a7cbba62851705e9b5b0c7a355/global-sequence-similarity/mouse-human.blast
    sha256:
      - 7f00142c149de3e4d11735e5cce5df38e4b8ffa2c04a0273d4a184645dd12179
  human.annos:
    url: https://raw.githubusercontent.com/cbrl-nuces/BioAlign/736a00922c6b28a7cbba62851705e9b5b0c7a355/evaluation/go-ids/human/human.annos
    sha256:
      - a0b3002f524ae2d45d58eae18d4ec337b8d36d1dd5abbd712da0f7104d43b33d
  mouse.annos:
    url: https://raw.githubusercontent.com/cbrl-nuces/BioAlign/736a00922c6b28a7cbba62851705e9b5b0c7a355/evaluation/go-ids/mouse/mouse.annos
    sha256:
      - 208768b4c51bf438d1b2ee81460a84e868223759318ab5e83ea1d53d75383539
coil20:
  coil-20-proc.zip:
    url:
      - https://www.cs.columbia.edu/CAVE/databases/SLAM_coil-20_coil-100/coil-20/coil-20-proc.zip
      - https://cave.cs.columbia.edu/old/databases/SLAM_coil-20_coil-100/coil-20/coil-20-proc.zip
    sha256:
      # A copy that was packed anew, and gave the published results.
      - 8cda548a62c3ccb9580b1f4c89e7a360c9dfb3ee3e8cd8b3cac25f0769837b05
      # The official archive, as other projects pin it. If its pixels are not those below, a run says so.
      - 517c5594820eb40066ba0ff6842e7f09392bf7fde849bf9cb9c28445b0f29e88
    # Any zip is accepted whose 8-bit grey images, in order of object and then view, have this hash.
    pixels_sha256: 7274cbacb79ea6c57340827c9f9301745a8e9b3173dea4aa828e00b49c42946c
