# The run path, which lets the installed files find their libraries without LD_LIBRARY_PATH.
# DC_RPATH_INIT defines the shell functions that collect folders, and DC_RPATH_APPLY adds the
# flags to LIBS.

AC_DEFUN([DC_RPATH_INIT], [
AC_REQUIRE([AC_CANONICAL_HOST])
AC_ARG_ENABLE([rpath],
    [AS_HELP_STRING([--disable-rpath], [do not record where the libraries are (for packagers)])])
dc_rpath=

dc_link_folders () {
    for dc_flag in "$[@]" $LDFLAGS; do
        AS_CASE([$dc_flag], [-L/*], [AS_ECHO(["${dc_flag@%:@-L}"])])
    done
}

# Lets the linker find the libraries that a library in an unusual place needs.
dc_rpath_for_probe () {
    for dc_dir in `dc_link_folders "$[@]"`; do
        AS_ECHO_N([" -Wl,-rpath,$dc_dir"])
    done
}

# dc_folder_is_among FOLDER FOLDER..., whatever links lead to them.
dc_folder_is_among () {
    dc_real=`cd "$[1]" 2>/dev/null && pwd -P` || return 1
    shift
    for dc_known; do
        test "x`cd "$dc_known" 2>/dev/null && pwd -P`" = "x$dc_real" && return 0
    done
    return 1
}

dc_system_folders="/lib /lib64 /usr/lib /usr/lib64 /usr/lib/$host_cpu-linux-gnu"

dc_rpath_add () {
    dc_folder_is_among "$[1]" $dc_system_folders $sys_lib_dlsearch_path_spec $dc_rpath ||
        dc_rpath="$dc_rpath `cd "$[1]" && pwd`"
}

# dc_rpath_add_for_program PROGRAM LINKER-FLAG...
# Asking the loader also finds what modules supply through LD_LIBRARY_PATH alone: HDF5 under
# NetCDF, or the compiler's OpenMP library.
dc_rpath_add_for_program () {
    dc_program=$[1]
    shift
    dc_folders=`dc_link_folders "$[@]"`
    dc_search=`for dc_dir in $dc_folders $LD_LIBRARY_PATH $LIBRARY_PATH; do
        AS_ECHO_N(["$dc_dir:"]); done`
    dc_loaded=`LD_LIBRARY_PATH=${dc_search%:} ldd ./$dc_program 2>/dev/null |
        sed -n 's|.* => \(/.*\)/[[^/]]* (0x.*|\1|p' | awk '!seen[[@S|@0]]++'`
    for dc_dir in ${dc_loaded:-$dc_folders}; do
        dc_rpath_add "$dc_dir"
    done
}
])

AC_DEFUN([DC_RPATH_APPLY], [
AC_REQUIRE([DC_RPATH_INIT])
dc_found=$dc_rpath
dc_rpath=
for dc_dir in $NAMED_LDFLAGS $dc_found; do
    dc_rpath_add "${dc_dir@%:@-L}"
done
AS_IF([test "x$enable_rpath" = xno], [dc_rpath=])
AS_IF([test -n "$dc_rpath"], [
    for dc_dir in $dc_rpath; do
        LIBS="$LIBS -Wl,-rpath,$dc_dir"
    done
    # The newer RUNPATH does not reach the libraries that our libraries need; RPATH does.
    dc_saved_LIBS=$LIBS
    LIBS="$LIBS -Wl,--disable-new-dtags"
    AC_LINK_IFELSE([AC_LANG_PROGRAM()], [], [LIBS=$dc_saved_LIBS])
])
])
