"""Connects with the security that the URL and the server allow, and says why that failed."""

import asyncio
from pathlib import Path

from asyncua import ua
from asyncua.crypto import uacrypto
from asyncua.crypto.security_policies import SecurityPolicyBasic256Sha256, SecurityPolicyNone
from asyncua.ua.uaerrors import UaError, UaStatusCodeError

from commission.errors import CommissionError
from commission.fieldbus.address import OpcUaAddress
from commission.fieldbus.errors import NotSent
from commission.fieldbus.opcua import status, trust
from commission.fieldbus.opcua.client import Client

_OPEN = (ua.MessageSecurityMode.None_, SecurityPolicyNone.URI)
_ENCRYPTED = (ua.MessageSecurityMode.SignAndEncrypt, SecurityPolicyBasic256Sha256.URI)


async def open_client(address: OpcUaAddress, trust_folder: Path) -> Client:
    client = Client(address)
    try:
        endpoints = await client.connect_and_get_server_endpoints()
        await _secure(client, _choose(endpoints, address), address, trust_folder)
        await client.connect()
    except BaseException as error:
        await client.close()
        if isinstance(error, Exception) and not isinstance(error, CommissionError):
            cause = _likely_cause(error, client, address, trust_folder)
            raise NotSent("connection", f"Cannot connect to {address.endpoint}: {cause}") from None
        raise
    return client


def _choose(
    endpoints: list[ua.EndpointDescription], address: OpcUaAddress
) -> ua.EndpointDescription:
    offered = {(end.SecurityMode, end.SecurityPolicyUri): end for end in endpoints}
    for security in [_ENCRYPTED] if address.secure else [_OPEN, _ENCRYPTED]:
        if security in offered:
            return offered[security]
    names = sorted(
        f"{str(uri).rpartition('#')[2]} ({mode.name.rstrip('_')})" for mode, uri in offered
    )
    advice = ", or add ?security=None to go unencrypted" if _OPEN in offered else ""
    raise NotSent(
        "connection",
        f"{address.endpoint} offers only {', '.join(names) or 'no endpoint'}. "
        f"Switch on Basic256Sha256 (SignAndEncrypt) in the server{advice}.",
    )


async def _secure(
    client: Client, endpoint: ua.EndpointDescription, address: OpcUaAddress, folder: Path
) -> None:
    encrypted = endpoint.SecurityMode == ua.MessageSecurityMode.SignAndEncrypt
    if address.user:
        _check_password_stays_secret(endpoint, address, encrypted)
        client.set_user(address.user)
        client.set_password(trust.password(address.endpoint, address.user))
    elif not encrypted:
        return
    try:
        certificate = trust.first_of_chain(endpoint.ServerCertificate or b"")
        trust.check_pin(folder, address.endpoint, certificate)
        if encrypted:
            ours = await asyncio.to_thread(trust.credentials, folder)
            client.application_uri = ours.application_uri
            key = uacrypto.CertProperties(ours.key, extension="pem")
            await client.set_security(
                SecurityPolicyBasic256Sha256, ours.certificate, key, server_certificate=certificate
            )
        else:
            # asyncua then refuses another certificate, and encrypts the password for this one.
            client.security_policy.peer_certificate = certificate
    except (OSError, ValueError) as error:
        raise NotSent(
            "connection",
            f"The certificates for {address.endpoint} in {folder} are unusable: {error}",
        ) from None


def _check_password_stays_secret(
    endpoint: ua.EndpointDescription, address: OpcUaAddress, encrypted: bool
) -> None:
    tokens = endpoint.UserIdentityTokens or []
    token = next((each for each in tokens if each.TokenType == ua.UserTokenType.UserName), None)
    if token is None:
        problem = "takes no user name. Leave it out of the URL."
    elif not encrypted and token.SecurityPolicyUri in (None, "", SecurityPolicyNone.URI):
        problem = "would take the password as plain text. Use ?security=Basic256Sha256."
    else:
        return
    raise NotSent("connection", f"{address.endpoint} {problem}")


def _likely_cause(error: Exception, client: Client, address: OpcUaAddress, folder: Path) -> str:
    code = status.name(error.code) if isinstance(error, UaStatusCodeError) else ""
    trust_us = (
        f"Add {folder / trust.CERTIFICATE} to the server's trusted clients, "
        "and check the server's clock."
    )
    if code.startswith("BadIdentityToken") or code == "BadUserAccessDenied":
        if address.user:
            return f'it refuses user "{address.user}" ({code}). Check the name and the password.'
        return f"it needs a user ({code}). Write opc.tcp://USER@{address.endpoint}."
    if code.startswith("BadCertificate") or code == "BadSecurityChecksFailed":
        return f"it does not trust our certificate ({code}). {trust_us}"
    if code == "BadTooManySessions":
        return "it has no free session. Close other clients, or wait for dead sessions to expire."
    if isinstance(error, UaError):
        return str(error)
    if not isinstance(error, OSError):
        return f"its answer does not follow OPC UA ({error!r})."
    what = "it closed the connection"
    if isinstance(error, TimeoutError):
        what = f"no answer within {address.timeout:g} s (a slow PLC needs ?timeout=10)"
    if client.security_policy.URI == SecurityPolicyBasic256Sha256.URI:
        return f"{what} while encryption was being set up. {trust_us}"
    return f"{what}. Check that this port is an OPC UA server, and that it is switched on."
