script_tests += tests/qgis/test_plugin.py tests/qgis/test_qgis.py
EXTRA_DIST += tests/qgis/render.py
