title: cyclelife
author: the cyclelife contributors
copyright: "2026"
only_build_toc_files: true

# Papermill executes the chapters; Jupyter Book only renders them.
execute:
  execute_notebooks: "off"

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

html:
  home_page_in_navbar: true
  extra_footer: >-
    Measurements by Severson, Attia et al. (2019), under CC BY 4.0.
    Text and code under the MIT licence.

# The buttons appear only where the build knows the repository's address.
launch_buttons:
  binderhub_url: https://mybinder.org
  colab_url: https://colab.research.google.com
  notebook_interface: jupyterlab

sphinx:
  # It runs the chapters for `jupyter-book build .`, and links citations, equations and labs.
  local_extensions:
    analysis.building.extension: .
  config:
    # Listed in full to leave out sphinx_thebe, which is unused and throws an error on every page.
    extensions:
      - analysis.building.extension
      - jupyter_book
      - myst_nb
      - sphinx-mathjax-offline
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - sphinx_book_theme
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_design
      - sphinx_external_toc
      - sphinx_togglebutton
    # An equation keeps the number in its \tag.
    math_numfig: false
    myst_dmath_double_inline: true
    # Sentences that a cell computes are read like any others, with mathematics and links.
    nb_render_markdown_format: myst
    myst_heading_anchors: 3
    html_context: {default_mode: auto}
    autodoc_typehints: none
    napoleon_use_ivar: true
