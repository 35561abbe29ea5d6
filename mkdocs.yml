site_name: limitanalysis
site_description: Plastic limit analysis of frames under uncertainty
use_directory_urls: false  # so that the pages also open straight from the disk
exclude_docs: tools/
watch: [README.md, examples, frames, limitanalysis, reliability]
hooks: [docs/tools/pages.py]
extra_css: [manual.css]
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # the reader's own, so that no page calls another site
  logo: icon.svg
  favicon: icon.svg
  palette: { primary: custom, accent: deep orange }
  features: [content.code.copy, navigation.footer, navigation.sections, navigation.tabs, search.highlight, toc.follow]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_section_style: list
            members_order: source
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            show_labels: false
            show_attribute_values: false
            show_overloads: false
            separate_signature: true
            line_length: 90

nav:
  - Start:
      - Overview: index.md
      - Examples: examples.md
      - Tutorials:
          - For the engineer: tutorials/engineer.md
          - For the researcher: tutorials/researcher.md
          - For the teacher: tutorials/teacher.md
      - Notebooks:
          - examples/notebooks/bound_theorems.md
          - examples/notebooks/combining_mechanisms.md
          - examples/notebooks/likeliest_mechanism.md
  - Guide:
      - Models: [modelling.md, space.md, file-format.md, tables.md, command-line.md]
      - Studies: [design.md, pushover.md, seismic.md, reliability.md, limit-states.md]
      - Teaching: [live-page.md, teaching.md]
  - Methods:
      - methods.md
      - The proof: proof.md
      - own-search.md
      - validation.md
      - benchmarks.md
      - architecture.md
  - Reference:
      - reference/limitanalysis.md
      - reference/frames.md
      - reference/reliability.md
      - reference/limitanalysis.seismic.md
      - reference/limitanalysis.plots.md
      - reference/results.md
not_in_nav: |
  /examples/*.md
  /limitanalysis/
