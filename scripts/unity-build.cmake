# HiGHS compiles faster in batches of source files, which read each header once.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 16)
set(CMAKE_UNITY_BUILD_UNIQUE_ID HIGHS_UNITY_ID)

# The level above this one takes longer to compile, and HiGHS is no faster for it.
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "")
