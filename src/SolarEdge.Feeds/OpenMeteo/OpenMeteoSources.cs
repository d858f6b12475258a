namespace SolarEdge.Feeds.OpenMeteo;

/// <summary>Makes a source for each model. Those made here with the same access share its call limits.</summary>
public sealed class OpenMeteoSources(TimeProvider clock)
{
    private readonly Dictionary<OpenMeteoAccess, Account> _accounts = [];

    public IReadOnlyList<IFeedSource> For(OpenMeteoSettings settings)
    {
        if (!_accounts.TryGetValue(settings.Access, out var account))
            _accounts[settings.Access] = account = new Account(settings.Access, clock);
        return
        [
            .. settings.ForecastModels.Select(model => new WeatherModel(Api.Forecast, model, settings, account)),
            .. settings.EnsembleModels.Select(model => new WeatherModel(Api.Ensemble, model, settings, account)),
            .. settings.SatelliteModels.Select(model => new SatelliteModel(model, settings, account)),
        ];
    }
}
