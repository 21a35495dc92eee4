site_name: hpwcore
site_description: Sparse networks with local routing and a proven stretch
use_directory_urls: false
exclude_docs: |
  /fence_doctests.py
  __pycache__/

theme:
  name: material
  font: false  # The site asks nothing of other hosts.
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
  palette:
    primary: blue grey
    accent: deep orange

extra_css: [site.css]

nav:
  - Home: index.md
  - Getting started: getting-started.md
  - How it works: how-it-works.md
  - Using it:
      - Command line: cli.md
      - Input files: files.md
      - Choosing backends: choosing.md
      - Guarantees: guarantees.md
      - Which links: links.md
      - Routers: routers.md
      - Planning a network: planner.md
      - Updates and losses: updates.md
      - Measuring and seeing inside: measures.md
      - Recipes with pairs: recipes.md
      - Exports: exports.md
      - Running a mesh: mesh.md
      - Pictures: pictures.md
      - scikit-learn: sklearn.md
  - Comparing:
      - Baselines: baselines.md
      - From an idea to a paper: experiment.md
      - Studies: studies.md
      - Results: results.md
      - Performance: performance.md
  - Writing backends:
      - Tutorial: plugins/tutorial.md
      - Metric: plugins/metric.md
      - HierarchicalTree: plugins/tree.md
      - RepresentativeChooser: plugins/chooser.md
      - WSPDBuilder: plugins/builder.md
      - Router: plugins/router.md
      - A router with its own tables: plugins/scheme.md
      - Reader: plugins/reader.md
      - Generator: plugins/generator.md
      - Measure: plugins/measure.md
      - Kernels: kernels.md
      - Conformance checks: plugins/testing.md
      - Registry and packaging: plugins/registry.md
  - Reference:
      - Glossary: glossary.md
      - Architecture: architecture.md
      - The .hpw format: format.md
      - Python API: api.md

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - admonition
  - attr_list
  - pymdownx.highlight
  - pymdownx.superfences
  - tables
  - toc:
      permalink: true
      toc_depth: 3

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [., plugins]
          options:
            docstring_options:
              warn_missing_types: false
            extensions: [docs/fence_doctests.py]
            filters: ["!^_"]
            heading_level: 3
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
