using System.Security.Authentication;
using MQTTnet;
using MQTTnet.Exceptions;
using static MQTTnet.MqttClientConnectResultCode;

namespace SolarEdge.Service.Mqtt;

/// <summary>Something that a broker does not do.</summary>
/// <param name="Reason">Part of a sentence.</param>
/// <param name="Remedy">Whole sentences.</param>
/// <param name="MayBeSize">Whether a smaller message might be taken.</param>
internal sealed record Refusal(string Reason, string Remedy, bool MayBeSize = false)
{
    /// <summary>For a message that a table's key `gzip` would shrink.</summary>
    public Refusal OrGzipIn(string table) => MayBeSize ? this with { Remedy = $"{Remedy} Or set gzip = true in {table}." } : this;
}

/// <param name="code">Null if the broker hung up without an answer.</param>
internal sealed class LoginRefusedException(MqttClientConnectResultCode? code) : MqttCommunicationException(
    code is { } given ? $"it refuses the connection ({BrokerAdvice.NameOf(given)})" : "it hangs up on the login")
{
    public MqttClientConnectResultCode? Code => code;
}

/// <summary>Puts what a broker does into words that name the cause and the remedy.</summary>
internal static class BrokerAdvice
{
    public const string CheckAccess = "Check the broker's access list.";
    public const string RaiseSizeLimit = "Raise the broker's size limit (max_packet_size and message_size_limit in mosquitto).";

    /// <summary>MQTT 3.1.1 has no other way to turn a message down.</summary>
    public static readonly Refusal HangsUp =
        new("the broker hangs up on it", "Check the broker's access list and size limit.", MayBeSize: true);

    /// <summary>A code of MQTT 3 has no name here. It is seen only when MQTT 5 is insisted on.</summary>
    public static MqttClientConnectResultCode NameOf(MqttClientConnectResultCode code) =>
        code < UnspecifiedError ? UnsupportedProtocolVersion : code;

    public static string Explain(Exception error)
    {
        if (error is LoginRefusedException refusal)
            return $"{refusal.Message}; {RemedyFor(refusal.Code)}";
        if (error is OperationCanceledException or MqttCommunicationTimedOutException)
            return "it does not answer";
        string detail = error.GetBaseException().Message.TrimEnd('.');
        return IsOfTls(error)
            ? $"TLS failed ({detail}); check the host name and the certificates in [uplink], and this machine's clock"
            : detail;
    }

    public static string Explain(MqttClientDisconnectReason reason, string clientId) => reason switch
    {
        MqttClientDisconnectReason.SessionTakenOver => $"another client uses the id {clientId}, or the same login",
        <= MqttClientDisconnectReason.UnspecifiedError => "the connection was lost",
        _ => $"it ended the connection ({reason}); see the broker's log",
    };

    public static Refusal Explain(MqttClientPublishReasonCode code) => (int)code switch
    {
        // mosquitto gives this code of DISCONNECT for a payload over its message_size_limit.
        (int)MqttClientDisconnectReason.PacketTooLarge => new("PacketTooLarge", RaiseSizeLimit, MayBeSize: true),
        (int)MqttClientPublishReasonCode.NotAuthorized => new(code.ToString(), CheckAccess),
        (int)MqttClientPublishReasonCode.PayloadFormatInvalid => new(code.ToString(), "The receiver's log has the reason."),
        _ => new(code.ToString(), "See the broker's log."),
    };

    public static bool IsOfTls(Exception? error) =>
        error is not null && (error is AuthenticationException || IsOfTls(error.InnerException));

    private static string RemedyFor(MqttClientConnectResultCode? refusal) => refusal switch
    {
        null => "check the url's port and scheme, the login and certificate in [uplink], and that the broker retains messages",
        BadUserNameOrPassword or NotAuthorized or BadAuthenticationMethod => "check the credentials in [uplink]",
        ClientIdentifierNotValid => "give [uplink] a client_id that the broker allows",
        UnsupportedProtocolVersion or < UnspecifiedError =>
            "the broker must speak MQTT 5 or 3.1.1, and the mqtt_version of [uplink] if it has one",
        UseAnotherServer or ServerMoved => "check the url in [uplink]",
        ServerUnavailable or ServerBusy or QuotaExceeded or ConnectionRateExceeded => "it takes no client for now",
        _ => "see the broker's log",
    };
}
