# Tests under real Electron, and installers, on the three systems. A tag such as v1.2.0 makes a
# release of the installers. This has not been run yet.
name: Desktop
on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
permissions:
  contents: read

jobs:
  desktop:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, macos-15, windows-2025]
        node: [24, 26]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: ${{ matrix.node }}
      - run: npm run build
      - run: node node_modules/electron/install.js
      - run: npx playwright install --with-deps chromium

      - name: Open the real window, and render
        if: runner.os != 'Linux'
        run: npx playwright test --config e2e --project electron --grep "@smoke"
      # The other specs need a stand-in sound device, which is built only on Linux.
      - name: Run every window test
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update && sudo apt-get install -y xvfb sox ffmpeg
          sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
          xvfb-run npx playwright test --config e2e --project electron

      - run: npm run package -- --publish never
        if: matrix.node == 24
        env:
          # The signature is ad hoc, so there is no secret to keep from a pull request.
          CSC_FOR_PULL_REQUEST: "true"
      - uses: actions/upload-artifact@v4
        if: matrix.node == 24
        with:
          name: QRt-${{ runner.os }}
          if-no-files-found: error
          path: |
            release/*.AppImage
            release/*.dmg
            release/*.exe

  release:
    if: github.ref_type == 'tag'
    needs: desktop
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v5
        with:
          path: installers
          merge-multiple: true
      - run: |
          gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes
          gh release upload "$GITHUB_REF_NAME" installers/* --clobber
