# Copy into .gitlab-ci.yml, and set the CI/CD variable PUMPSPEC_SOURCE
# to where pumpspec is installed from, such as git+<url of your copy>@<commit>.
designs:
  image: python:3.11
  timeout: 20m
  variables:
    GIT_DEPTH: "0" # the diff reads the base revision
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  before_script:
    - apt-get update
    - apt-get install -y libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
    - pip install "$PUMPSPEC_SOURCE"
  # The verdict is kept for the end, so that a failing design still gets its PDF and its diff.
  script:
    - pumpspec check specs --format junit > checks.xml || status=$?
    - pumpspec build specs -o build || status=$?
    - pumpspec diff specs --against "${CI_MERGE_REQUEST_DIFF_BASE_SHA:-HEAD~1}" --format markdown -o build/diff.md || status=$?
    - exit "${status:-0}"
  artifacts:
    when: always
    expose_as: memoriais e diff
    paths: [build/]
    reports:
      junit: checks.xml
