AC_PREREQ([2.69])
AC_INIT([driftcover], [0.1.0])
AC_CONFIG_SRCDIR([src/base/status.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
LT_INIT([disable-static])
AC_OPENMP
AC_SEARCH_LIBS([sqrt], [m])

PKG_CHECK_MODULES([NETCDF], [netcdf])
PKG_CHECK_MODULES([PROJ], [proj])
PKG_CHECK_MODULES([GDAL], [gdal])
PKG_CHECK_MODULES([ZLIB], [zlib])
PKG_CHECK_MODULES([CHECK], [check])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
