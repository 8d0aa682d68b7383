# DC_LIBRARY(VAR, NAME, PKG-CONFIG MODULES, HEADER, TEST, [ASK])
#
# Looks for libNAME and sets VAR_CFLAGS and VAR_LIBS. dc_have_NAME becomes yes or no, and
# dc_where_NAME says where it was found. TEST is the body of a main that must link. ASK is shell
# code that sets dc_cflags and dc_libs from the library's own script, and fails without one.
#
# What the user names, by the variables or by --with-NAME=PREFIX, is all that is tried: falling
# back on another copy would hide the mistake. Its folders also go into NAMED_CPPFLAGS and
# NAMED_LDFLAGS, which come before all other flags, and so before any other copy.
AC_DEFUN([DC_LIBRARY], [
AC_REQUIRE([_DC_LIBRARY_FUNCTIONS])
AC_ARG_VAR([$1_CFLAGS], [compiler flags for lib$2, instead of a search])
AC_ARG_VAR([$1_LIBS], [linker flags for lib$2, instead of a search])
dc_have_$2=no
dc_where_$2=no
AS_IF([test "x$with_$2" = xno], [dc_ways=],
      [test -n "$$1_CFLAGS$$1_LIBS"], [dc_ways=variables],
      [test "x${with_$2:-yes}" != xyes], [dc_ways=prefix],
      [dc_ways="pkg-config script compiler"])
AC_MSG_CHECKING([for lib$2])
for dc_way in $dc_ways; do
    dc_cflags=
    dc_libs=-l$2
    AS_CASE([$dc_way],
        [variables], [dc_cflags=$$1_CFLAGS dc_libs=${$1_LIBS:-$dc_libs} dc_where="$1_LIBS"],
        [prefix], [dc_flags_from_prefix "$with_$2" $2 $4 || continue],
        [pkg-config], [dc_flags_from_pkg_config $3 || continue],
        [script], [{ m4_default([$6], [false]); } 2>&AS_MESSAGE_LOG_FD || continue
                   dc_where="its own script"],
        [dc_where="the compiler's own path"])
    dc_sort_out_headers
    dc_drop_system_folders
    dc_saved_CPPFLAGS=$CPPFLAGS
    dc_saved_LDFLAGS=$LDFLAGS
    dc_saved_LIBS=$LIBS
    CPPFLAGS="$dc_cflags $CPPFLAGS"
    LDFLAGS="`dc_named_only -L $dc_libs` $LDFLAGS"
    LIBS="$dc_libs `dc_rpath_for_probe $dc_libs` $LIBS"
    AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <$4>]], [$5])],
                   [dc_have_$2=yes; dc_rpath_add_for_program conftest$EXEEXT $dc_libs])
    CPPFLAGS=$dc_saved_CPPFLAGS
    LDFLAGS=$dc_saved_LDFLAGS
    LIBS=$dc_saved_LIBS
    test $dc_have_$2 = yes && break
done
AS_IF([test $dc_have_$2 = yes],
      [$1_CFLAGS=$dc_cflags $1_LIBS=$dc_libs dc_where_$2="yes, from $dc_where"
       dc_put_named_first $4],
      [$1_CFLAGS= $1_LIBS=])
AC_MSG_RESULT([$dc_where_$2])
])

# DC_LIBRARY_MISSING(NAME, TITLE, DEBIAN, RPM, CONDA, SPACK, MODULE)
#
# Notes that a library which must be there is not. DC_LIBRARIES_REPORT names them all at once.
AC_DEFUN([DC_LIBRARY_MISSING], [
dc_missing="$dc_missing
$2 was not found, or does not link.
    Debian, Ubuntu: apt install $3
    RHEL, Fedora:   dnf install $4
    conda:          conda install -c conda-forge $5
    Spack:          spack install $6
    on a cluster:   module load $7 (see 'module avail'), or give --with-$1=PREFIX
"])

AC_DEFUN([DC_LIBRARIES_REPORT], [
AS_IF([test -n "$dc_missing"], [AC_MSG_ERROR([a library is missing.
$dc_missing
RHEL needs EPEL for these. config.log has the compiler's messages.])])
])

# DC_LIBRARY_ASKED(NAME): a test that is true if the user asked for a library that is not there.
AC_DEFUN([DC_LIBRARY_ASKED], [test "x${with_$1:-no}" != xno && test $dc_have_$1 = no])

AC_DEFUN([_DC_LIBRARY_FUNCTIONS], [
AC_REQUIRE([DC_RPATH_INIT])
AC_ARG_VAR([PKG_CONFIG], [the pkg-config program])
AC_ARG_VAR([PKG_CONFIG_PATH], [more folders of .pc files])
AC_CHECK_TOOLS([PKG_CONFIG], [pkg-config pkgconf], [false])

# dc_flags_from_prefix PREFIX NAME HEADER
dc_flags_from_prefix () {
    dc_where=`cd "$[1]" 2>/dev/null && pwd` || return 1
    for dc_dir in "$dc_where/include" "$dc_where/include/$[2]" "$dc_where"/include/*; do
        test -f "$dc_dir/$[3]" && dc_cflags=-I$dc_dir && break
    done
    test -n "$dc_cflags" || return 1
    for dc_dir in "$dc_where/lib64" "$dc_where/lib" "$dc_where/lib/$host_cpu"-*; do
        for dc_file in "$dc_dir/lib$[2]".*; do
            test -f "$dc_file" && dc_libs="-L$dc_dir -l$[2]" && return 0
        done
    done
    return 1
}

# dc_flags_from_pkg_config MODULE...
dc_flags_from_pkg_config () {
    for dc_module; do
        $PKG_CONFIG --exists $dc_module 2>&AS_MESSAGE_LOG_FD || continue
        dc_cflags=`$PKG_CONFIG --cflags $dc_module`
        dc_libs=`$PKG_CONFIG --libs $dc_module`
        dc_where="pkg-config (`$PKG_CONFIG --modversion $dc_module`)"
        return 0
    done
    return 1
}

# Sorts a compiler wrapper's command line into dc_cflags and dc_libs.
dc_flags_from_command () {
    dc_libs=
    for dc_flag; do
        AS_CASE([$dc_flag],
            [-I* | -D*], [dc_cflags="$dc_cflags $dc_flag"],
            [-L* | -l* | -pthread], [dc_libs="$dc_libs $dc_flag"])
    done
    test -n "$dc_libs"
}

dc_is_named () {
    test $dc_way = prefix || test $dc_way = variables
}

# dc_named_only -I|-L FLAG...: the flags of that kind, if the user named this library.
dc_named_only () {
    dc_is_named || return 0
    dc_kind=$[1]
    shift
    for dc_flag; do
        AS_CASE([$dc_flag], [$dc_kind?*], [AS_ECHO_N([" $dc_flag"])])
    done
}

# dc_put_named_first HEADER
# A prefix can hold several libraries, as conda's does. If it holds one that was named before, it
# goes behind that one.
NAMED_CPPFLAGS= NAMED_LDFLAGS= dc_named_headers=
AC_SUBST([NAMED_CPPFLAGS])
AC_SUBST([NAMED_LDFLAGS])
dc_put_named_first () {
    dc_is_named || return 0
    dc_includes=`dc_named_only -I $dc_cflags`
    dc_links=`dc_named_only -L $dc_libs`
    dc_hides=no
    for dc_flag in $dc_includes; do
        for dc_header in $dc_named_headers; do
            test -f "${dc_flag@%:@-I}/$dc_header" && dc_hides=yes
        done
    done
    AS_IF([test $dc_hides = yes],
          [NAMED_CPPFLAGS=$NAMED_CPPFLAGS$dc_includes NAMED_LDFLAGS=$NAMED_LDFLAGS$dc_links],
          [NAMED_CPPFLAGS=$dc_includes$NAMED_CPPFLAGS NAMED_LDFLAGS=$dc_links$NAMED_LDFLAGS])
    dc_named_headers="$dc_named_headers $[1]"
}

# The compiler's own folders are left out: naming one changes the order that #include_next relies
# on. A strict build turns -I into -isystem, so that warnings concern our own code alone, but never
# for what the user named: CPATH, which modules set, comes before -isystem.
dc_sort_out_headers () {
    dc_include=-I
    test "x$enable_strict" != xyes || dc_is_named || dc_include="-isystem "
    set x $dc_cflags
    shift
    dc_cflags=
    for dc_flag; do
        AS_CASE([$dc_flag],
            [-I/usr/include | -I/usr/include/$host_cpu-linux-gnu], [],
            [-I?*], [dc_cflags="$dc_cflags $dc_include${dc_flag@%:@-I}"],
            [dc_cflags="$dc_cflags $dc_flag"])
    done
}

# A -L for the system's folder would hide the copy of another library that the user named.
dc_drop_system_folders () {
    set x $dc_libs
    shift
    dc_libs=
    for dc_flag; do
        AS_CASE([$dc_flag],
            [-L?*], [dc_folder_is_among "${dc_flag@%:@-L}" $dc_system_folders && continue])
        dc_libs="$dc_libs $dc_flag"
    done
}
])
