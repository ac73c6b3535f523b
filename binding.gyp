# The build for installs and, with FISHER_SKETCH_STATIC=1, for the prebuilt binaries.
{
  "variables": {
    "static%": "<!(node -p \"process.env.FISHER_SKETCH_STATIC ?? 0\")",
    "flags": ["-std=gnu++20", "-O3", "-ffp-contract=fast", "-fno-math-errno", "-fvisibility=hidden"]
  },
  "targets": [
    {
      "target_name": "fisher_sketch",
      "sources": ["<!@(node scripts/native-sources.js)"],
      "include_dirs": ["native", "<!(node -p \"require('node-addon-api').include_dir\")"],
      "defines": ["NAPI_VERSION=8", "NAPI_CPP_EXCEPTIONS", "NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS"],
      "cflags!": ["-fno-omit-frame-pointer"],
      "cflags_cc!": ["-fno-exceptions", "-fno-rtti", "-std=gnu++17"],
      "cflags_cc": ["<@(flags)"],
      "conditions": [
        ["OS=='mac'", {
          # Homebrew keeps OpenBLAS off the default paths, with LAPACKE inside it.
          "variables": { "openblas": "<!(brew --prefix openblas)" },
          "include_dirs": ["<(openblas)/include"],
          "libraries": ["-L<(openblas)/lib", "-lopenblas"],
          "xcode_settings": {
            "CLANG_CXX_LANGUAGE_STANDARD": "gnu++20",
            "GCC_ENABLE_CPP_EXCEPTIONS": "YES",
            "GCC_ENABLE_CPP_RTTI": "YES",
            "MACOSX_DEPLOYMENT_TARGET": "12.0",
            "OTHER_CPLUSPLUSFLAGS": ["<@(flags)"]
          }
        }, {
          "include_dirs": ["/usr/include/openblas"],
          # The pool's threads outlive the worker that loaded the addon.
          "ldflags": ["-Wl,-z,nodelete"],
          "conditions": [
            ["static==1", {
              # scripts/prepack.js gives the compiler, and the folder of these archives.
              "ldflags": ["-Wl,--version-script=../scripts/prebuild/exports.map", "-Wl,--gc-sections"],
              "libraries": ["-llapacke", "-lopenblas", "-lm", "-ldl"]
            }, {
              "libraries": ["-lopenblas", "-llapacke", "-ldl"]
            }]
          ]
        }]
      ]
    }
  ]
}
