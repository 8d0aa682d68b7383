include src/team/local.mk
