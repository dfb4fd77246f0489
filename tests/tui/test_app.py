from jjg.tui import themes
from tests.tui.driving import Driver


def test_the_palette_takes_typed_ahead_keys_in_order(lab):
    with Driver(lab.folder) as app:
        app.press("f10", *"light", "enter", "f6", *"V77", "enter", "f8")
        assert (app.app.operator, app.app.lang, themes.read_preferences().theme) == ("V77", "zh", "light")
        assert "新的检定" in app.text()
        app.press("f1")
        assert "Ctrl" in app.text()
        app.press("escape")
        app.settle()
        app.resize(160, 45)
        assert "30 天内到期" in app.text()
        app.click("F1 帮助")
        assert "Ctrl" in app.text()
        app.press("ctrl+q")
        assert app.app.screens == []
