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
  - "!node_modules/libflacjs/{doc,src,dist/*.dev.*}{,/**}"
  - "!node_modules/naudiodon2/{src,scratch,portaudio/include,portaudio/msvc}/**"
  - "!node_modules/{electron,@electron,@electron-internal,@types,nan,node-addon-api,segfault-handler}/**"

# The system, and the thread that runs the codecs, cannot look inside the archive.
asarUnpack:
  - native/build/Release/qrt.node
  - node_modules/**
  - dist/node/**
  - examples/**
  - package.json

fileAssociations:
  - ext: qrt
    name: QRt script
    mimeType: text/x-qrt
    role: Editor
  - ext: rt
    name: rt script
    mimeType: text/x-rt
    role: Editor

# This runtime is static. The default one needs FUSE 2, which Ubuntu no longer installs.
toolsets:
  appimage: 1.0.3

linux:
  target: AppImage
  category: AudioVideo
mac:
  target: dmg
  # Ad hoc: unsigned, macOS calls the app damaged. The hardened runtime would refuse its libraries.
  identity: "-"
  hardenedRuntime: false
  category: public.app-category.music
win:
  target: nsis
nsis:
  # File associations need an installation for all users.
  perMachine: true
