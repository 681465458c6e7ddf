site_name: prism
site_description: DSGE forecasts, scenarios and briefings
use_directory_urls: false # so that site/index.html opens from a disk
theme:
  name: readthedocs
  highlightjs: false # it would be fetched from another site
  navigation_depth: 2
extra_css: [style.css]
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - index.md
  - Guides:
      - guides/first-briefing.md
      - guides/forecast-round.md
      - guides/scenarios.md
      - guides/dynare-model.md
      - guides/projection-model.md
      - guides/production.md
  - Reference:
      - reference/briefing.md
      - reference/data.md
      - reference/model-files.md
      - reference/recipes.md
      - reference/estimation.md
      - reference/forecasting.md
      - reference/nowcast.md
      - reference/commands.md
      - reference/settings.md
      - reference/limits.md
      - reference/api.md
      - reference/dynare-commands.md
      - reference/store-format.md
      - reference/glossary.md
  - Models:
      - models/outlook.md
      - models/prism2.md
      - models/gsw.md
      - models/farmer-hollenhorst.md
      - models/ctw-handbook.md
      - models/ctw-open.md
  - The project:
      - evidence.md
      - architecture.md
      - upgrading.md
