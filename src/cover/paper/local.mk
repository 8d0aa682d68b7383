libcover_la_SOURCES += \
	src/cover/paper/appraise.c src/cover/paper/appraise.h \
	src/cover/paper/bound.c src/cover/paper/bound.h \
	src/cover/paper/candidates.c src/cover/paper/candidates.h \
	src/cover/paper/choose.c src/cover/paper/choose.h \
	src/cover/paper/dual.c src/cover/paper/dual.h \
	src/cover/paper/extremal.c src/cover/paper/extremal.h \
	src/cover/paper/good.c src/cover/paper/good.h \
	src/cover/paper/marks.c src/cover/paper/marks.h \
	src/cover/paper/pick.c src/cover/paper/pick.h \
	src/cover/paper/redundant.c src/cover/paper/redundant.h \
	src/cover/paper/remainder.c src/cover/paper/remainder.h \
	src/cover/paper/room.c src/cover/paper/room.h \
	src/cover/paper/witnesses.c src/cover/paper/witnesses.h
