"""The race stops at an interrupt in a real kernel, whichever thread runs its button."""

import pytest
from jupyter_client.manager import start_new_kernel

SETUP = """
import redalloc_nb as ra
explorer = ra.compare_solvers(ra.random_system(3))
for name, value in dict(problem="P4", methods=["relive"], seeds=10, equal=False).items():
    explorer.controls[name].value = value
"""


def ask(client, expression, code=""):
    reply = client.execute_interactive(code, user_expressions={"it": expression}, timeout=120)
    return reply["content"]["user_expressions"]["it"]["data"]["text/plain"].strip("'")


def wait_for(client, words):
    while words not in str(client.get_iopub_msg(timeout=60)["content"]):
        pass


@pytest.fixture(scope="module")
def kernel():
    manager, client = start_new_kernel(kernel_name="python3")
    yield manager, client, ask(client, "explorer.button.model_id", SETUP)
    client.stop_channels()
    manager.shutdown_kernel(now=True)


@pytest.mark.parametrize("in_subshell", [False, True])
def test_an_interrupt_stops_the_race(kernel, in_subshell):
    manager, client, button = kernel
    content = {"comm_id": button, "data": {"method": "custom", "content": {"event": "click"}}}
    click = client.session.msg("comm_msg", content)
    if in_subshell:
        if ask(client, "hasattr(get_ipython().kernel, 'create_subshell_request')") == "False":
            pytest.skip("Subshells came with ipykernel 7.")
        client.control_channel.send(client.session.msg("create_subshell_request", {}))
        subshell = client.get_control_msg(timeout=60)["content"]["subshell_id"]
        click["header"]["subshell_id"] = subshell
    client.shell_channel.send(click)
    wait_for(client, "Running RELIVE")
    manager.interrupt_kernel()
    wait_for(client, "The race was interrupted")
    assert ask(client, "explorer.button.disabled") == "False"
