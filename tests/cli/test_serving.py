import pytest

from commission.cli.serving import allow_many_connections

resource = pytest.importorskip("resource")


def test_the_service_makes_room_for_a_socket_to_each_drive():
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    try:
        resource.setrlimit(resource.RLIMIT_NOFILE, (256, hard))
        allow_many_connections()
        assert resource.getrlimit(resource.RLIMIT_NOFILE)[0] >= min(2500, abs(hard))
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, (soft, hard))
