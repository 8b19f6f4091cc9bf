# python run.py docs builds this into site/, which can be read with no network and no server.
# With strict, every warning below fails the build.
site_name: gridworth
site_description: An open production-cost simulator that tells a utility or a commission what solar is worth.
use_directory_urls: false
strict: true

validation:
  nav:
    omitted_files: warn
    not_found: warn
    absolute_links: warn
  links:
    not_found: warn
    anchors: warn
    absolute_links: warn
    unrecognized_links: warn

theme:
  name: material
  font: false  # the default fonts come from the web
  features: [navigation.tabs, navigation.footer, content.code.copy]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
    - media: "(prefers-color-scheme: dark)"
      scheme: slate

extra_css: [site.css]

markdown_extensions:
  - tables
  - toc: { permalink: true }
  - pymdownx.highlight
  - pymdownx.superfences

nav:
  - Home: index.md
  - Tutorials:
      - tutorial.md
      - oahu.md
  - How-to guides:
      - how-to/check-a-result.md
      - how-to/send-a-result.md
      - how-to/value-a-battery.md
      - how-to/sensitivities.md
      - how-to/error-bar-and-speed.md
      - how-to/script-many-cases.md
      - importing.md
      - running.md
      - contributing.md
  - Concepts:
      - study.md
      - small-projects.md
      - backcast.md
      - blocks.md
      - Valuing the fleet:
          - valuation.md
          - methods/hawaii.md
          - methods/minnesota.md
          - methods/cooperative.md
          - methods/total-cost.md
          - methods/us-review.md
          - sweep.md
      - Operating the grid:
          - dispatch.md
          - network.md
          - frequency.md
          - hybrids.md
          - resources.md
          - fuels.md
          - curtailment.md
          - uncertainty.md
      - Adequacy and planning:
          - adequacy.md
          - capacity-credit.md
          - plans.md
          - comparison.md
          - expansion.md
          - long-run.md
          - planning-model.md
      - validation.md
      - performance.md
      - limits.md
  - Reference:
      - glossary.md
      - Inputs:
          - cases.md
          - files.md
          - series.md
          - units.md
          - pv.md
          - weather.md
          - Table columns: reference/tables.md
          - Keys of case.toml: reference/keys.md
          - Valuation keys: reference/valuation.md
      - Commands and outputs:
          - commands.md
          - report.md
          - Python API: reference/api.md
          - Keys of summary.json: reference/summary.md
          - Warning codes: reference/warnings.md
      - Inside gridworth:
          - architecture.md
          - formulation.md
          - search.md
