"""What becomes of a solve when the browser loses its connection."""

from playwright.sync_api import expect

REMEMBER_SOCKETS = """{
    const Plain = WebSocket;
    window.sockets = [];
    window.WebSocket = class extends Plain {
        constructor(...given) { super(...given); window.sockets.push(this); }
    };
}"""
ENDLESS = "/explore?sample=grid-10x10&routing=adaptive&epsilon=0&time_limit=600"


def test_a_running_solve_outlives_a_short_break(app):
    app.page.add_init_script(REMEMBER_SOCKETS)
    app.page.goto(app.address + ENDLESS)
    status = app.widget("status-main")

    def seconds():
        expect(status).to_contain_text("Solving, ")
        return int(status.inner_text().partition("Solving, ")[2].split()[0])

    while seconds() < 2:
        app.page.wait_for_timeout(100)
    seen = [seconds()]
    app.page.evaluate("window.sockets[0].close()")
    while seen[-1] < seen[0] + 7:  # past the time that a lost browser is given
        app.page.wait_for_timeout(100)
        seen.append(seconds())
        assert seen[-1] >= seen[-2], "The solve was started again."
    assert app.page.evaluate("window.sockets.length") > 1


def test_the_library_of_charts_loads_once_and_before_any_component(app):
    app.open("/explore?sample=running-example")
    asked = [name for url in app.requests for name in ("plotly.min.js", "BidiComponent") if name in url]
    assert asked == ["plotly.min.js", "BidiComponent"]
