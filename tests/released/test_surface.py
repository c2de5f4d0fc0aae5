from tests.released.surface import promises, released


async def test_every_promise_is_kept_and_every_new_one_is_meant(tmp_path):
    now, before = await promises(tmp_path), released()
    gone = {line for line in before - now if not line.startswith("required ")}
    assert not gone, "programs that were written against these would break"
    assert not now - before, "if these are to stay for good, run `python -m tests.released.surface`"
