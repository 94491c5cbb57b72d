"""What one request may ask for. docs/api.md lists these."""

MAX_PATHS = 1_000_000
MAX_YEARS = 80
MAX_PRODUCTS = 12
# A ladder may stand beside each product, and there are three more.
MAX_PURCHASES = 3 * MAX_PRODUCTS + 5
MAX_OPTIONS = 128
MAX_SEARCHED_PAIRS = 400
MAX_OTHER_FLOWS = 20
MAX_ACCOUNTS = 16
MAX_OWN_STRESSES = 10
MAX_SENSITIVITY_VALUES = 25
# Options over all the values, which decides the size of the answer.
MAX_SENSITIVITY_OPTIONS = 300

# Paths × years in one sample, which decides memory.
MAX_PATH_YEARS = 40_000_000
MAX_PATH_YEAR_PRODUCTS = 240_000_000
MAX_EXTENSIVE_PATH_YEARS = 350_000
# (Paths + fresh paths) × years × options, which decides time.
MAX_WORK = 1_000_000_000
# What one process may take for one request, libraries included, unless a setting says otherwise.
MAX_MEMORY_BYTES, LEAST_MEMORY_BYTES = 1_500_000_000, 500_000_000

MAX_MONEY = 1e15
MAX_LPM_YEARS = 150

# The calculators.
MAX_ROWS = 600
MAX_CASH_FLOWS = 10_000
MAX_MEMBERS = 50_000
MAX_REFORMS = 50
MAX_EARNINGS_LEVELS = 10

MAX_NESTING = 32
MAX_JOB_ITEMS = 100_000
# How often an item may be started. One that kills its process would otherwise never end.
MAX_TRIES = 3
# How long work in progress may take to finish once a process is told to stop.
DRAIN_SECONDS = 8
