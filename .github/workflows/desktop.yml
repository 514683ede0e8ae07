# Tests under real Electron, and installers, on the three systems. This has not been run yet.
name: Desktop
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read

jobs:
  desktop:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, macos-15, windows-2025]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - run: npm run build
      - run: node node_modules/electron/install.js
      - run: npx playwright install --with-deps chromium

      - name: Open the real window, and render
        if: runner.os != 'Linux'
        run: npx playwright test --config e2e --project electron --grep @smoke
      # The other specs need a stand-in sound device, which is built only on Linux.
      - name: Run every window test
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update && sudo apt-get install -y xvfb sox ffmpeg
          sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
          xvfb-run npx playwright test --config e2e --project electron

      - run: npm run package -- --publish never
        env:
          CSC_IDENTITY_AUTO_DISCOVERY: "false"
      - uses: actions/upload-artifact@v4
        with:
          name: QRt-${{ runner.os }}
          path: |
            release/*.AppImage
            release/*.dmg
            release/*.exe
