# Copy to .github/workflows/designs.yml, and set the repository variable PUMPSPEC_SOURCE
# to where pumpspec is installed from, such as git+<url of your copy>@<commit>.
name: Designs
on:
  pull_request:
  push:
    branches: [main]
permissions:
  contents: read
jobs:
  designs:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # the diff reads the base revision
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install
        env:
          SOURCE: ${{ vars.PUMPSPEC_SOURCE }}
        run: |
          sudo apt-get update
          sudo apt-get install -y libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
          pip install "$SOURCE"
      - name: Check
        run: pumpspec check specs --format github
      # A failing design still gets its PDF and its diff.
      - name: Build
        if: ${{ !cancelled() }}
        run: pumpspec build specs -o build
      - name: Publish the diff
        if: ${{ !cancelled() && github.event_name == 'pull_request' }}
        env:
          BASE: ${{ github.event.pull_request.base.sha }}
        run: pumpspec diff specs --against "$BASE" --format markdown >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: memoriais
          path: build
