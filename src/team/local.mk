noinst_LTLIBRARIES += libteam.la
libteam_la_SOURCES = src/team/team.c src/team/team.h
