"""The recipes that users' code knows as `r`. strata reads the dates, as it does for JavaScript."""
import json


class Recipes:
    IGNORE = SKIP = "ignore"
    SET_NULL = "null"

    def __init__(self, ask):
        self._ask = ask

    def parsedate(self, value, dayfirst=None, yearfirst=False, errors=None):
        return self._date("parsedate", value, dayfirst, yearfirst, errors)

    def parsedatetime(self, value, dayfirst=None, yearfirst=False, errors=None):
        return self._date("parsedatetime", value, dayfirst, yearfirst, errors)

    @staticmethod
    def jsonsplit(value, delimiter=",", type=str):
        if value is None:
            return None
        return json.dumps([type(item.strip()) for item in str(value).split(delimiter)])

    def _date(self, recipe, value, dayfirst, yearfirst, errors):
        if value is None or value == "":
            return value
        text = value.decode(errors="replace") if isinstance(value, bytes) else str(value)
        options = {
            "dayfirst": None if dayfirst is None else bool(dayfirst),
            "yearfirst": bool(yearfirst),
            "errors": self.SET_NULL if errors == self.IGNORE else errors,
        }
        answer = self._ask({"recipe": recipe, "text": text, "options": options})
        if "error" in answer:
            raise ValueError(answer["error"])
        return value if answer["date"] is None and errors == self.IGNORE else answer["date"]
