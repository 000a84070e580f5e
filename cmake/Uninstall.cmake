# SPDX-License-Identifier: GPL-3.0-or-later
# cmake -DMANIFEST=install_manifest.txt -P Uninstall.cmake removes what was installed.
if(NOT EXISTS "${MANIFEST}")
    message(FATAL_ERROR "Nothing was installed from this build folder: ${MANIFEST} is missing")
endif()

file(STRINGS "${MANIFEST}" files ENCODING UTF-8)
list(TRANSFORM files PREPEND "$ENV{DESTDIR}")
foreach(path IN LISTS files)
    file(REMOVE "${path}")
    if(EXISTS "${path}")
        message(FATAL_ERROR "Cannot remove ${path}; run this as the user who installed it")
    endif()
endforeach()

# Then the module's own folders, unless someone has put other files there. One left behind
# for its __pycache__ would still import, as an empty package.
foreach(path IN LISTS files)
    get_filename_component(folder "${path}" DIRECTORY)
    while(folder MATCHES "/(gnuradio(/examples|/manifests)?/|cmake/gnuradio-|doc/gr-)reedmuller(/|$)")
        file(REMOVE_RECURSE "${folder}/__pycache__")
        file(GLOB remaining "${folder}/*")
        if(remaining)
            break()
        endif()
        file(REMOVE_RECURSE "${folder}")
        get_filename_component(folder "${folder}" DIRECTORY)
    endwhile()
endforeach()
