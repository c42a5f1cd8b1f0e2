# Builds the two WebAssembly modules. `npm run build:wasm` gets the sources and sets the paths below.
cmake_minimum_required(VERSION 3.20)
project(wellposed C)

set(OPENBLAS_DIR "" CACHE PATH "Unpacked OpenBLAS sources")
set(FFTW_DIR "" CACHE PATH "Unpacked FFTW sources")
set(SUITESPARSE_DIR "" CACHE PATH "Unpacked SuiteSparse sources")
set(VENDOR_DIR "" CACHE PATH "Build folder of native/vendor")
option(PERMISSIVE "Our own Fourier transform in place of FFTW")

include(native/vendor/flags.cmake)

# emcc cannot link a shared-memory module without its own JavaScript runtime, so its linker is called directly.
execute_process(COMMAND ${CMAKE_C_COMPILER} -print-prog-name=wasm-ld
  OUTPUT_VARIABLE linker_hint OUTPUT_STRIP_TRAILING_WHITESPACE)
get_filename_component(linker_folder "${linker_hint}" DIRECTORY)
string(REGEX MATCH "^[0-9]+" llvm_major "${CMAKE_C_COMPILER_VERSION}")
find_program(WASM_LD NAMES wasm-ld-${llvm_major} wasm-ld
  HINTS ${linker_folder} ${EMSCRIPTEN_ROOT_PATH}/../bin REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS native/*.c)
list(FILTER sources EXCLUDE REGEX "/native/vendor/")

set(vendor_libraries ${VENDOR_DIR}/libopenblas.a ${VENDOR_DIR}/libamd.a)
if(PERMISSIVE)
  list(FILTER sources EXCLUDE REGEX "/fftw-backend.c$")
else()
  list(FILTER sources EXCLUDE REGEX "/mixed-radix-backend.c$")
  list(APPEND vendor_libraries ${VENDOR_DIR}/libfftw.a)
endif()

# Only the pool and the thread-local state differ between the modules.
set(per_module_sources ${CMAKE_SOURCE_DIR}/native/runtime/threads.c)
list(REMOVE_ITEM sources ${per_module_sources})

add_compile_options(${WASM_FLAGS} -std=gnu17 -fblocks -Wall -Wextra -Wshadow -Werror
  -Wno-nullability-completeness -ffile-prefix-map=${CMAKE_SOURCE_DIR}=.)
include_directories(native)
include_directories(SYSTEM native/vendor/openblas ${OPENBLAS_DIR} ${FFTW_DIR}/api)
include_directories(SYSTEM ${SUITESPARSE_DIR}/AMD/Include ${SUITESPARSE_DIR}/SuiteSparse_config)

add_library(kernels OBJECT ${sources})
target_compile_options(kernels PRIVATE -matomics)

# The stack comes first so that an overflow traps instead of overwriting data.
# The page counts are repeated in src/runtime/loader.ts.
set(memory_layout --stack-first --initial-memory=1048576)
if(SANITIZED)
  include(test/sanitized/flags.cmake)
endif()

function(wasm_module name)
  cmake_parse_arguments(MODULE "" "" "COMPILE;LINK" ${ARGN})
  add_library(${name}_objects OBJECT ${per_module_sources})
  target_compile_options(${name}_objects PRIVATE ${MODULE_COMPILE})
  set(objects $<TARGET_OBJECTS:kernels> $<TARGET_OBJECTS:${name}_objects>)
  add_custom_command(OUTPUT ${name}.wasm
    COMMAND ${WASM_LD} -o ${name}.wasm ${objects} ${vendor_libraries}
      -L${EMSCRIPTEN_SYSROOT}/lib/wasm32-emscripten -lc-mt -lcompiler_rt-mt
      --no-entry --export-dynamic --export=__heap_base --import-memory --strip-debug --fatal-warnings
      ${memory_layout} -z stack-size=524288 --max-memory=4294967296 ${MODULE_LINK}
    DEPENDS kernels ${name}_objects ${objects} ${vendor_libraries}
    COMMAND_EXPAND_LISTS)
  add_custom_target(${name} ALL DEPENDS ${name}.wasm)
endfunction()

wasm_module(single)
wasm_module(shared COMPILE -pthread -DWELLPOSED_THREADS
  LINK --shared-memory --export=__stack_pointer --export=__wasm_init_tls)
