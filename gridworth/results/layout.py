"""Where a study keeps its tables. A case with no plans has one plan of one year, and no folder for either."""

BACKCAST_FOLDER = "backcast/"


def plan_folder(has_plans: bool, plan: str) -> str:
    return f"{plan}/" if has_plans else ""


def year_folder(has_plans: bool, plan: str, year: int | str) -> str:
    """Each run of the year has a folder in it, `RunKey.folder`."""
    return f"{plan}/{year}/" if has_plans else ""


def without_fleet_folder(plan: str) -> str:
    """Of the plan that a study chooses without the fleet. It is laid out as `expand` lays out a plan."""
    return f"{plan}/without_fleet/"
