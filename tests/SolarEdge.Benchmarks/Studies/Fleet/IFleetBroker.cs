namespace SolarEdge.Benchmarks.Studies.Fleet;

/// <summary>A fleet's broker on loopback, with a login for the feed and one for each site that reaches only its topics.</summary>
internal interface IFleetBroker
{
    int Port { get; }

    bool SpeaksMqtt5 { get; }

    Task StartAsync(IReadOnlyList<string> sites);
}
