"""Words the readers' doubts as warnings, each with the option that would mend its cause."""

from data_prep.readers import Selection
from data_prep.readers.selection.doubts import marking

__all__ = ["marking", "notes"]


def notes(selection: Selection) -> list[str]:
    """List the notes and the warnings about the chosen rows and columns."""
    return selection.notes
