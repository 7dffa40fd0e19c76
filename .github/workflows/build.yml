name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  linux:
    # The executable needs at least the C library that it was built on, so this is the oldest runner.
    runs-on: ubuntu-22.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: { python-version: "3.11" }
      - run: bash .ci/run
      - uses: actions/upload-artifact@v4
        with: { name: linux, path: dist/*.tar.gz, if-no-files-found: error }

  windows:
    runs-on: windows-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: { python-version: "3.11" }
      - run: python -m pip install --editable ".[build]"
      - run: python -m PyInstaller --noconfirm build_exe.spec
      - run: choco install innosetup --no-progress --yes
      - name: Make the installer
        run: |
          $version = python -c "import core; print(core.__version__)"
          & "${env:ProgramFiles(x86)}\Inno Setup 6\ISCC.exe" "/DVersion=$version" packaging\windows.iss
      - name: Install it, and self-test what it installed
        run: |
          $setup = Start-Process (Get-Item dist\*-setup.exe).FullName "/VERYSILENT", "/SUPPRESSMSGBOXES" -Wait -PassThru
          if ($setup.ExitCode) { exit $setup.ExitCode }
          & "$env:LOCALAPPDATA\Programs\Gonia\gonia-cli.exe" self-test
          if ($LASTEXITCODE) { exit $LASTEXITCODE }
          exit (Start-Process "$env:LOCALAPPDATA\Programs\Gonia\gonia.exe" self-test -Wait -PassThru).ExitCode
      - uses: actions/upload-artifact@v4
        with: { name: windows, path: dist/*-setup.exe, if-no-files-found: error }

  macos:
    runs-on: macos-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: { python-version: "3.11" }
      - run: ./run build
      - run: dist/Gonia.app/Contents/MacOS/gonia self-test
      - run: ditto -c -k --keepParent dist/Gonia.app "dist/gonia-macos-$(uname -m).zip"
      - uses: actions/upload-artifact@v4
        with: { name: macos, path: dist/*.zip, if-no-files-found: error }
