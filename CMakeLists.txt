# The developer's build, run through cmake-js. binding.gyp builds the same sources for installs.
cmake_minimum_required(VERSION 3.18)
project(fisher_sketch LANGUAGES CXX)

set(FISHER_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
option(FISHER_CLANG_TIDY "Run clang-tidy while compiling" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(FISHER_CLANG_TIDY)
  set(CMAKE_CXX_CLANG_TIDY clang-tidy)
endif()

execute_process(
  COMMAND node scripts/native-sources.js
  WORKING_DIRECTORY ${CMAKE_SOURCE_DIR}
  OUTPUT_VARIABLE sources OUTPUT_STRIP_TRAILING_WHITESPACE)
string(REPLACE "\n" ";" sources "${sources}")

# Homebrew keeps OpenBLAS off the default paths, with LAPACKE inside it.
list(APPEND CMAKE_PREFIX_PATH /opt/homebrew/opt/openblas /usr/local/opt/openblas)
find_library(OPENBLAS openblas REQUIRED)
find_library(LAPACKE NAMES lapacke openblas REQUIRED)
find_path(LAPACKE_INCLUDE lapacke.h PATH_SUFFIXES openblas REQUIRED)
find_path(OPENBLAS_INCLUDE openblas_config.h PATH_SUFFIXES openblas REQUIRED)

add_library(fisher_sketch MODULE ${sources} ${CMAKE_JS_SRC})
set_target_properties(fisher_sketch PROPERTIES
  PREFIX "" SUFFIX ".node" CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
target_include_directories(fisher_sketch PRIVATE native)
target_include_directories(fisher_sketch SYSTEM PRIVATE
  ${CMAKE_JS_INC} ${OPENBLAS_INCLUDE} ${LAPACKE_INCLUDE})
target_compile_definitions(fisher_sketch PRIVATE
  NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)
target_compile_options(fisher_sketch PRIVATE -Wall -Wextra -ffp-contract=fast -fno-math-errno)
target_link_libraries(fisher_sketch PRIVATE ${OPENBLAS} ${LAPACKE} ${CMAKE_JS_LIB} ${CMAKE_DL_LIBS})

if(APPLE)
  target_link_options(fisher_sketch PRIVATE -undefined dynamic_lookup)
else()
  # The pool's threads outlive the worker that loaded the addon.
  target_link_options(fisher_sketch PRIVATE -pthread LINKER:-z,nodelete)
endif()

if(FISHER_SANITIZE)
  target_compile_options(fisher_sketch PRIVATE
    -fsanitize=${FISHER_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer -g1 -O1)
  # A pin is V8's own shared_ptr, and V8 is built without the type information that this check reads.
  target_compile_options(fisher_sketch PRIVATE -fno-sanitize=vptr)
  target_link_options(fisher_sketch PRIVATE -fsanitize=${FISHER_SANITIZE})
endif()
