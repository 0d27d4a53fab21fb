name: Publish the book

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

concurrency:
  group: pages

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 180
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: constraints.txt
      # Several data sets may not be passed on, so the downloads go into no cache or artifact.
      # The book takes the repository's address from GitHub's variables.
      - run: make book ARGS=--require-real-data
      - run: make verify
      - uses: actions/upload-pages-artifact@v3
        with:
          path: book
      - uses: actions/upload-artifact@v4
        with:
          name: launch
          path: book/launch
          if-no-files-found: error

  # Only this job may write to the repository, and it runs none of the project's code.
  launch:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: launch
          path: ${{ runner.temp }}/launch
      - name: Replace the branch that Colab and Binder open
        run: |
          git switch --orphan book-launch
          cp -R "$RUNNER_TEMP/launch/." .
          git add --all
          git -c user.name="github-actions[bot]" \
            -c user.email="41898282+github-actions[bot]@users.noreply.github.com" \
            commit --quiet --message "Notebooks that install $GITHUB_SHA"
          git push --force origin book-launch

  deploy:
    needs: launch
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v4
