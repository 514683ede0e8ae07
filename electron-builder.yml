appId: org.qrt.QRt
productName: QRt
directories:
  output: release
icon: src/renderer/icon.svg

# The addon is built against Node-API, so the one from `npm run build` serves Electron too.
npmRebuild: false
files:
  - dist/{node,preload,renderer}/**
  - examples/**
  - native/build/Release/qrt.node
  - "!node_modules/naudiodon/{src,scratch,portaudio/include,portaudio/msvc}/**"

# The system opens these itself, and cannot look inside the archive.
asarUnpack:
  - native/build/Release/qrt.node
  - node_modules/naudiodon/portaudio/bin/**
  - examples/**

fileAssociations:
  - ext: qrt
    name: QRt script
    mimeType: text/x-qrt
    role: Editor
  - ext: rt
    name: rt script
    mimeType: text/x-rt
    role: Editor

linux:
  target: [AppImage, deb]
  category: AudioVideo
  maintainer: The QRt authors
deb:
  recommends: [libportaudio2]
mac:
  target: dmg
  category: public.app-category.music
win:
  target: nsis
nsis:
  # File associations need an installation for all users.
  perMachine: true
