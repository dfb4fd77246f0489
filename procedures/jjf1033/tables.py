"""The figures of the checks that JJF 1033 asks for, from restatements of its 2008 and 2016 editions."""

VALUES = 10  # of a repeatability test
VALUES_WHERE_MINOR = 6
NEW_GROUPS = 4  # of a new standard's stability check
YEARLY_GROUPS = 2
DAYS_APART = 30  # a new standard's groups are further apart than this
OTHER_LABORATORIES = 2
COVERAGE_FACTOR = 2
PERIOD_MONTHS = 12
