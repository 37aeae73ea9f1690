site_name: deduction
site_description: Parsing algorithms as Horn clauses, derived, proved and compiled
use_directory_urls: false
exclude_docs: hooks/
hooks: [docs/hooks/repository_links.py]

validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn

theme:
  name: material
  font: false
  features: [navigation.tabs, navigation.sections, navigation.footer, content.code.copy]

markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            separate_signature: true
            show_signature_annotations: true
            merge_init_into_class: true
            inherited_members: true
            members_order: source
            filters: ["!^_"]
            line_length: 90

nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - Guides:
      - Programs:
          - guides/evaluate.md
          - guides/tables.md
          - guides/swi.md
      - Transformations:
          - guides/derive.md
          - guides/optimize.md
          - guides/discover.md
          - guides/verify.md
      - Layers:
          - guides/layers.md
          - guides/parser.md
          - guides/spanning.md
          - guides/torch.md
      - Treebanks:
          - guides/treebanks.md
          - guides/neural.md
          - guides/supertags.md
          - guides/chunks.md
          - guides/cluster.md
      - Grammars:
          - guides/grammars.md
          - guides/cfg.md
          - guides/features.md
          - guides/bridge.md
          - guides/gdg.md
          - guides/pseudo-projective.md
          - guides/xdg.md
      - guides/pictures.md
  - Reference:
      - reference/language.md
      - reference/semirings.md
      - reference/commands.md
      - reference/api.md
      - reference/signatures.md
      - reference/certificates.md
      - reference/limits.md
      - reference/performance.md
      - reference/accuracy.md
      - reference/glossary.md
      - reference/bibliography.md
  - Internals:
      - internals/architecture.md
      - internals/agenda.md
      - internals/native.md
      - internals/contributing.md
