# Shortens the compilation of HiGHS. Its source files go in a few large units, which read each header once, and only
# the simplex method and its utilities are optimised in full. An old CMake compiles it in the usual way.
include_guard(GLOBAL)
if(CMAKE_VERSION VERSION_LESS 3.20)
  return()
endif()

# The level above this one takes longer to compile, and HiGHS is no faster for it.
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "")
set(CMAKE_C_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "")

# Makes one unit of the sources whose paths match the pattern, unless a later call takes them.
function(compile_together unit pattern level)
  get_target_property(folder highs SOURCE_DIR)
  get_target_property(output highs BINARY_DIR)
  get_target_property(sources highs SOURCES)
  list(FILTER sources INCLUDE REGEX "${pattern}")
  list(TRANSFORM sources PREPEND "${folder}/" REGEX "^[^/]")
  set_source_files_properties(${sources} TARGET_DIRECTORY highs PROPERTIES UNITY_GROUP ${unit})
  set_source_files_properties("${output}/CMakeFiles/highs.dir/Unity/unity_${unit}_cxx.cxx"
    TARGET_DIRECTORY highs PROPERTIES COMPILE_OPTIONS ${level})
endfunction()

function(make_units)
  if(NOT TARGET highs)
    return()
  endif()
  set_target_properties(highs PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP UNITY_BUILD_UNIQUE_ID HIGHS_UNITY_ID)
  compile_together(rest "\\.(cpp|cc|c)$" -O2)
  # This has a name in common with the rest.
  compile_together(ipx "^ipm/ipx/" -O1)
  compile_together(mip "^mip/.*\\.cpp$" -O1)
  compile_together(presolve "^presolve/.*\\.cpp$" -O1)
  compile_together(model "^(interfaces|lp_data|model)/.*\\.cpp$" -O1)
  compile_together(other_solvers "^(io|pdlp|qpsolver|ipm/hipo)/.*\\.(cpp|cc|c)$" -O0)
endfunction()

cmake_language(DEFER CALL make_units)
