using SolarEdge.Forecasting.Model;

namespace SolarEdge.Views.Reports;

/// <summary>The credit that Open-Meteo's licence asks for wherever its data is shown. A source is known by its name.</summary>
internal sealed class DataCredit
{
    private bool _hasOpenMeteo, _mayHaveMetOffice;

    public void Note(string source)
    {
        if (!source.StartsWith("open-meteo", StringComparison.Ordinal))
            return;
        _hasOpenMeteo = true;
        _mayHaveMetOffice |= source.Contains(".ukmo", StringComparison.Ordinal)
            || source.EndsWith(".best_match", StringComparison.Ordinal);
    }

    /// <summary>The same products. Each is noted as it is taken.</summary>
    public IEnumerable<Product> Noting(IEnumerable<Product> products)
    {
        foreach (var product in products)
        {
            Note(product.Source);
            yield return product;
        }
    }

    public Page AddTo(Page page)
    {
        if (!_hasOpenMeteo)
            return page;
        (string, string?)[] shareAlike =
        [
            (" Data of the UK Met Office, which best_match uses in and near the UK, is under ", null),
            ("CC BY-SA 4.0", "https://creativecommons.org/licenses/by-sa/4.0/"), (".", null),
        ];
        page.LinkedNote(
        [
            ("Weather data by Open-Meteo.com", "https://open-meteo.com/"), (", under ", null),
            ("CC BY 4.0", "https://creativecommons.org/licenses/by/4.0/"), (", and processed for this site.", null),
            .. _mayHaveMetOffice ? shareAlike : [],
        ]);
        return page;
    }
}
