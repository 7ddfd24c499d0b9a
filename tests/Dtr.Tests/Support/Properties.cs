using CsCheck;

namespace Dtr.Tests.Support;

internal static class Properties
{
    /// <summary>The same cases on every run. A failure is shrunk, starting from the case that failed.</summary>
    public static void Holds<T>(this Gen<T> cases, Action<T> property, int count = 1000)
    {
        var random = new PCG(1, 20260101);
        for (var i = 0; i < count; i++)
        {
            var seed = random.ToString();
            var value = cases.Generate(random, null, out _);
            try
            {
                property(value);
            }
            catch (Exception)
            {
                cases.Sample(property, seed: seed, iter: 5000, threads: 1);
                throw;
            }
        }
    }
}
