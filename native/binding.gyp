{
  "target_defaults": {
    "include_dirs": ["."],
    "cflags!": ["-fno-exceptions"],
    "cflags_cc!": ["-fno-exceptions"],
    # The last two let loops that round and compare be vectorised; neither changes a result.
    "cflags": ["-O3", "-Wall", "-Wextra", "-fvisibility=hidden", "-fno-math-errno", "-fno-trapping-math"],
    "xcode_settings": {
      "GCC_ENABLE_CPP_EXCEPTIONS": "YES",
      "GCC_OPTIMIZATION_LEVEL": "3",
      "GCC_SYMBOLS_PRIVATE_EXTERN": "YES",
      "MACOSX_DEPLOYMENT_TARGET": "11.0"
    },
    "defines!": ["_HAS_EXCEPTIONS=0"],
    "msvs_settings": { "VCCLCompilerTool": { "ExceptionHandling": 1 } }
  },
  "targets": [
    {
      "target_name": "qrt",
      "include_dirs": ["<!(node -p \"require('node-addon-api').include_dir\")"],
      "defines": ["NAPI_VERSION=8", "NAPI_CPP_EXCEPTIONS", "NODE_ADDON_API_CPP_EXCEPTIONS_ALL"],
      "sources": [
        "audio/device_feed.cc",
        "audio/live_binaural.cc",
        "audio/live_mix.cc",
        "audio/live_reverb.cc",
        "audio/output_stream.cc",
        "audio/player.cc",
        "audio/portaudio_loader.cc",
        "bindings/addon.cc",
        "bindings/blocks.cc",
        "bindings/fields.cc",
        "bindings/ioctl.cc",
        "bindings/mixing.cc",
        "bindings/plan_reader.cc",
        "bindings/playback.cc",
        "bindings/scsi.cc",
        "bindings/sources.cc",
        "dsp/filter.cc",
        "dsp/fourier.cc",
        "dsp/pitch_path.cc",
        "dsp/ring.cc",
        "effects/binaural.cc",
        "effects/bus_effects.cc",
        "effects/convolver.cc",
        "effects/filter_memory.cc",
        "effects/head.cc",
        "effects/limiter.cc",
        "effects/response.cc",
        "io/block_supply.cc",
        "io/file.cc",
        "io/flac_frames.cc",
        "io/source.cc",
        "kernels/dispatch.cc",
        "kernels/portable.cc",
        "mix/encoder.cc",
        "mix/gain_curves.cc",
        "mix/loudness.cc",
        "mix/mixer.cc",
        "mix/render.cc",
        "mix/waveform.cc",
        "plan/plan.cc",
        "resample/oversampler.cc",
        "resample/resampler.cc",
        "resample/sinc_bank.cc",
        "resample/source_window.cc",
        "scsi/transport.cc",
        "stretch/onsets.cc",
        "stretch/stretched_notes.cc",
        "stretch/time_map.cc",
        "stretch/vocoder.cc"
      ],
      "conditions": [
        ["target_arch=='x64'", { "dependencies": ["avx2", "avx512"] }],
        ["target_arch=='arm64'", { "sources": ["kernels/neon.cc"] }],
        ["OS=='linux'", { "libraries": ["-ldl"] }]
      ]
    }
  ],
  # Only these two files are compiled for newer processors; dispatch.cc picks one at run time.
  "conditions": [
    [
      "target_arch=='x64'",
      {
        "targets": [
          {
            "target_name": "avx2",
            "type": "static_library",
            "sources": ["kernels/avx2.cc"],
            "cflags": ["-mavx2", "-mfma"],
            "xcode_settings": { "OTHER_CFLAGS": ["-mavx2", "-mfma"] },
            "msvs_settings": { "VCCLCompilerTool": { "AdditionalOptions": ["/arch:AVX2"] } }
          },
          {
            "target_name": "avx512",
            "type": "static_library",
            "sources": ["kernels/avx512.cc"],
            "cflags": ["-mavx512f", "-mavx512dq", "-mavx512bw", "-mavx512vl", "-mfma"],
            "xcode_settings": {
              "OTHER_CFLAGS": ["-mavx512f", "-mavx512dq", "-mavx512bw", "-mavx512vl", "-mfma"]
            },
            "msvs_settings": { "VCCLCompilerTool": { "AdditionalOptions": ["/arch:AVX512"] } }
          }
        ]
      }
    ]
  ]
}
