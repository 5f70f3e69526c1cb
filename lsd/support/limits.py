"""The limits that refuse an input, cut a computation short or replace it by a sample. docs/limits.md explains each."""

from typing import NamedTuple

# Models
SUBSYSTEMS = 1_000
SOURCES = 3_000
SCENARIOS = 2_000
DRIVERS = 100
EFFECTS = 10_000
# Joint states of the drivers that settle, those of the drivers that recur, and the one times the other.
STATES = 2_000
CONDITIONS = 50_000
STATES_TIMES_CONDITIONS = 200_000
# That product, times the subsystems, times the sources.
STATE_CELLS = 100_000_000
MAGNITUDE = 1e30
# The least and the most that one plant may be of what its subsystem needs.
PLANT_SHARES = (1e-6, 1e6)
# The most that a subsystem may need today, in multiples of its later need, where a solver has to weigh the two.
TODAY_TO_LATER = 1e7
# From a calendar's first year to its last.
HORIZON_YEARS = 500
# The largest number that a year or a lifetime may be.
YEARS = 99_999
NAME_LENGTH = 250
DESCRIPTION_LENGTH = 20_000

# Files
FILE_BYTES = 50 * 2**20
NESTING = 20
ALIAS_VALUES = 200_000
UNPACKED_BYTES = 200 * 2**20
CELLS = 5_000_000
LINK_CHARACTERS = 7_000
LINK_BYTES = 2**20
CASES = 60
YEARS_AHEAD = 100
# Nobody can choose among more.
TABLES_IN_A_LONG_TABLE = 200

# Solving
# Unless told otherwise, LSD gives each subsystem an equal share of the first, but at least the second.
SHARED_SCENARIOS = 1_000_000
DEFAULT_MAX_SCENARIOS = 10_000
LOCAL_SCENARIOS = 20_000_000
EXTENSIVE_VARIABLES = 400_000
SEARCH_SECONDS = 30.0
# The same search, where it is one of many in a sweep, or its plan is only a candidate that is costed afterwards.
SIDE_SOLVE_SECONDS = 5.0
# No single call of a solver takes longer, unless a time limit allows it.
SOLVER_SECONDS = 600.0
EXHAUSTIVE_SUBSYSTEMS = 9
# Up to the first number of sources in whole plants, branching alone soon proves the best plan. Beyond it, a good plan
# is found by rounding. Beyond the second, a proof is sought only within a time limit that was asked for.
FEW_PLANT_SOURCES = 8
PROVABLE_PLANT_SOURCES = 20
# With economies of scale, one future's cheapest service is proven for up to so many curved sources that can expand,
# and so many sources times conditions.
PROVEN_CURVED_SOURCES = 12
PROVEN_CURVED_RUNS = 500
# A plan is proven where there are up to so many curved costs: one for each source now, and again in each future.
PROVEN_CURVED_COSTS = 150
CURVED_SEARCH_SECONDS = 90.0
# It gets a bound, and is improved on all futures at once, for up to so many futures times sources times conditions.
CURVED_WRITTEN_RUNS = 20_000

# The largest extensive form that is solved without being asked for by name.
REFERENCE_VARIABLES = 100_000
# The same for every method where there are more than NAMED_STATES conditions, which none of them can thin.
VARIABLES_WITH_MANY_CONDITIONS = 10_000
# The most variables that Ipopt gets in all for the fully flexible plans of one sweep. Beyond it, LSD makes them.
SWEEP_VARIABLES = 150_000
# Where the app or a comparison needs the extensive engine for LSD, the sources share so many local scenarios.
EXTENSIVE_SHARED_SCENARIOS = 10_000
# Foresight is worked out in one dense matrix for up to so many sources times conditions, and else future by future.
FORESIGHT_MATRIX_RUNS = 200


class FutureLimit(NamedTuple):
    """How many futures a computation works through, which depends on their size: the sources times the conditions.

    All futures are listed if there are at most `listed` / size. Otherwise a seeded sample of `sampled` / size,
    but of at least `fewest`, takes their place. Up to `listed_anyway` are listed if they can be held at all.
    """

    listed: int
    sampled: int
    fewest: int
    listed_anyway: int = 0


LISTED_DEMANDS = 2_000_000
# So many futures are listed even if their conditions take them beyond that, since no sample would be smaller.
FUTURES_NOT_WORTH_SAMPLING = 350
# With conditions, the most runs that are held at once, and the fewest futures that a sample can be fitted to.
RUNS_HELD = 20_000_000
FEWEST_FITTED_FUTURES = 100
# Evaluating a plan, where Stage 2 has a closed form, is a linear program, or needs Ipopt.
CLOSED_FORM_FUTURES = FutureLimit(LISTED_DEMANDS, 200_000, 50, FUTURES_NOT_WORTH_SAMPLING)
LINEAR_FUTURES = FutureLimit(LISTED_DEMANDS, 30_000, 50, FUTURES_NOT_WORTH_SAMPLING)
NONLINEAR_FUTURES = FutureLimit(20_000, 3_000, 50)
# Each point of a cost curve.
LINEAR_CURVE_FUTURES = FutureLimit(12_000, 6_000, 30)
NONLINEAR_CURVE_FUTURES = FutureLimit(300, 150, 30)
# Perfect foresight, where futures are solved together, quickly one by one, or by Ipopt.
BUNCHED_FORESIGHT_FUTURES = FutureLimit(300_000, 12_000, 30)
QUICK_FORESIGHT_FUTURES = FutureLimit(6_000, 2_000, 30)
NONLINEAR_FORESIGHT_FUTURES = FutureLimit(600, 400, 30)

# Analyses
# Re-solving is not started unasked if it would take longer than this. The time is estimated from the model's size.
UNASKED_SECONDS = 8.0
# Nor is the price of caution beyond any of these sizes, at each of which its five solves take a few seconds: joint
# states times conditions, sources in whole plants, and subsystems unless the futures times the sources are few.
UNASKED_FRONTIER_STATES = 100
UNASKED_FRONTIER_WHOLE_PLANTS = 8
UNASKED_FRONTIER_SUBSYSTEMS = 16
UNASKED_FRONTIER_DEMANDS = 4_000
# The Partitions page costs as many splits as take so long, by the same estimates.
SURVEY_SECONDS = 15.0
# The evidence in a report gets so long in all, by the same estimates.
REPORT_SECONDS = 25.0
# Results name each state of a recurring driver, and each condition, only where there are at most so many.
NAMED_STATES = 24
# A mapping is drawn only up to so many local scenarios, and so many scenarios of the consumer's demand.
DRAWN_LOCAL_SCENARIOS = 200_000
DRAWN_SCENARIOS = 200
# The Couplings page offers to work through any of so many of the strongest.
COUPLINGS_TO_PICK_FROM = 500

# The app's editors
# The matrix grows with the square of this, and every edit sends all of it to the browser.
MATRIX_CONSUMERS = 150
IMPORT_GROUPS = 12
IMPORT_SCENARIOS = 100
COST_HELPER_YEARS = 500
STATES_TOGETHER = 16

# The app, where many people share one server
UPLOAD_MEGABYTES = 10
CACHE_BYTES = 64 * 2**20
CACHE_ENTRIES = 2_000
UNDO_STEPS = 100
CASES_BYTES = 2 * 2**20
UNDO_BYTES = 4 * 2**20
INLINE_SECONDS = 1.0
# A larger model goes straight to a worker, since its single steps can be too long to give up on in time.
INLINE_SUBSYSTEMS = 60
# While this many visitors are solving at once, only far less than that is done in the server's own process.
CROWD = 6
CROWDED_INLINE_SECONDS = 0.005
WORKERS = 4
WAITING_JOBS = 100
JOB_SECONDS = 180.0
# A job that nobody has asked about for this long belongs to a closed tab. Hidden tabs ask once a minute.
ABANDONED_JOB_SECONDS = 75.0

# The workshop
ROOMS = 50
ROOMS_KEPT_FOR_HOST = 10
ROOM_DAYS = 14
ROUNDS = 50
ROUND_MINUTES = 120
TEAMS = 200
TEAM_NAME_LENGTH = 30
WRONG_CODES = 20
WRONG_CODE_SECONDS = 60
PHONE_REQUEST_BYTES = 2**20
